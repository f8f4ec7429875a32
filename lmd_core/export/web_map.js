function (map, base) {
  const style = document.createElement("style");
  style.textContent = `
    div.leaflet-container { background: ${base.colours.unmapped}; font: 12px/1.4 system-ui, sans-serif !important; }
    .leaflet-control-attribution { font-size: 9px; }
    .leaflet-tile-pane { filter: saturate(.35) brightness(1.05); }
    .leaflet-interactive:focus { outline: none; }
    .town, .hub-name { white-space: nowrap; text-shadow: 0 0 2px #fff, 0 0 2px #fff, 0 0 3px #fff; }
    .town { color: ${base.colours.town}; font-size: 10px; }
    .hub-name { position: absolute; left: 20px; top: -1px; font: 700 11px/18px system-ui, sans-serif; color: #1F2933; }
    .mark { display: block; box-sizing: border-box; width: 100%; height: 100%; border: 1.5px solid #fff;
            box-shadow: 0 0 2px #0008; color: #fff; font: 700 10px/13px system-ui, sans-serif; text-align: center; }
    .mark.stop { border-radius: 50%; text-shadow: 0 0 2px #000; }
    .mark.left { border-radius: 50%; font-size: 14px; line-height: 13px; }
    .mark.tight { border-radius: 50%; outline: 2px solid #B42318; }
    .mark.hub.tight { border-radius: 0; }
    .legend i.left { background: #B42318; }
    .legend i.tight { background: none; margin-right: 2px; width: 9px; height: 9px; }
    .mark.depot { transform: rotate(45deg); }
    .small .mark.stop { transform: scale(.65); font-size: 0; }
    .tiny .mark.stop { transform: scale(.45); }
    .tiny .mark.hub, .tiny .mark.depot { scale: .7; }
    .tiny .hub-name { display: none; }
    .legend { margin-bottom: 2px !important; font-size: 11px; background: #fffe; padding: 3px 8px; border-radius: 4px; display: flex; gap: 4px; align-items: center; }
    .legend i { width: 12px; height: 12px; margin-left: 4px; background: #52606D; }
    .legend .van, .legend .truck { width: 18px; height: 0; border: 0; border-top: 2px solid #52606D; box-shadow: none; background: none; }
    .legend .truck { border-top: 2px dashed #1F2933; }`;
  document.head.append(style);

  // The backdrop lies beneath the street tiles, so it shows only where those do not load.
  map.createPane("backdrop").style.zIndex = 150;
  map.createPane("towns").style.zIndex = 160;
  const back = { renderer: L.canvas({ pane: "backdrop" }), interactive: false, fillOpacity: 1 };
  const backdrop = L.layerGroup([
    L.rectangle(base.backdrop.bounds, { ...back, stroke: false, fillColor: base.colours.sea }),
    L.polygon(base.backdrop.shores, { ...back, stroke: false, fillColor: base.colours.land }),
    L.polyline(base.backdrop.borders, { ...back, color: base.colours.border, weight: 0.8 }),
  ]);
  map.attributionControl.setPrefix(false).addAttribution(base.credit);

  let scene = null, touched = false;
  const drawing = L.layerGroup().addTo(map), towns = L.layerGroup().addTo(map), canvas = L.canvas(), svg = L.svg();
  const legend = L.control({ position: "bottomright" });
  legend.onAdd = () => L.DomUtil.create("div", "legend");
  L.control.scale({ imperial: false, position: "topright", maxWidth: 70 }).addTo(map);

  function fit() {
    map.fitBounds(scene.bounds, { paddingTopLeft: [28, 20], paddingBottomRight: [40, 50], maxZoom: 15, animate: false });
  }

  function drawTrack(track, renderer) {
    const look = {
      renderer, color: track.colour, weight: track.faint ? 1.5 : 2.5, opacity: track.faint ? 0.25 : track.truck ? 0.7 : 0.9,
      dashArray: track.truck ? "7 6" : null, className: track.truck ? "truck-route" : "van-route",
    };
    const line = L.polyline(track.points, look).bindTooltip(track.tip, { sticky: true }).addTo(drawing);
    line.on("mouseover", () => line.setStyle({ weight: 5, opacity: 1 })).on("mouseout", () => line.setStyle(look));
  }

  function drawMarker(mark, renderer, many) {
    const opacity = mark.faint ? 0.3 : 1, stop = mark.role === "stop", left = mark.role === "left", size = stop ? 16 : 17;
    const inside = stop || left ? mark.text : "", beside = !stop && !left && !mark.faint ? `<span class="hub-name">${mark.text}</span>` : "";
    const html = `<span class="mark ${mark.role}${mark.tight ? " tight" : ""}" style="background:${mark.colour}">${inside}</span>${beside}`;
    const layer = stop && (!mark.text || (many && !scene.focused))
      ? L.circleMarker(mark.at, { renderer, radius: many ? 3 : 5, color: mark.tight ? "#B42318" : "#fff", weight: 1, fillColor: mark.colour, fillOpacity: opacity, opacity })
      : L.marker(mark.at, { icon: L.divIcon({ html, className: "", iconSize: [size, size] }), opacity, zIndexOffset: stop ? 0 : 1000, keyboard: false });
    layer.bindTooltip(mark.tip).addTo(drawing);
  }

  // Stop numbers and town names appear as there is room for them.
  function declutter() {
    const [a, b] = scene.bounds.map((corner) => map.project(corner));
    const room = scene.focused ? Infinity : Math.abs((a.x - b.x) * (a.y - b.y)) / scene.markers.length;
    map.getContainer().classList.toggle("small", scene.markers.length > 12 && room < 4000);
    map.getContainer().classList.toggle("tiny", scene.markers.length > 12 && room < 900);
    towns.clearLayers();
    const taken = [];
    for (const [name, lat, lon] of base.backdrop.towns) {
      const at = map.project([lat, lon]);
      if (taken.some((other) => Math.abs(other.x - at.x) < 110 && Math.abs(other.y - at.y) < 45)) continue;
      taken.push(at);
      L.marker([lat, lon], { pane: "towns", interactive: false, keyboard: false, icon: L.divIcon({ html: name, className: "town" }) }).addTo(towns);
    }
  }

  // A scene with the same extent, as after a hand edit, leaves the planner's zoom alone.
  map.showScene = (next) => {
    touched &&= String(next.bounds) === String(scene?.bounds);
    scene = next;
    const many = scene.markers.length > 600, renderer = many ? canvas : svg;
    drawing.clearLayers();
    (many ? svg : canvas).remove();
    if (!touched) fit();
    backdrop.addTo(map); // not before the first fit, or it would be drawn twice
    for (const track of scene.tracks) drawTrack(track, renderer);
    for (const mark of scene.markers) drawMarker(mark, renderer, many);
    legend.addTo(map).getContainer().innerHTML =
      Object.entries(scene.legend).map(([role, text]) => `<i class="mark ${role}"></i>${text}`).join("");
    declutter();
  };
  map.on("zoomend", () => scene && declutter());

  for (const event of ["pointerdown", "wheel"]) map.getContainer().addEventListener(event, () => { touched = true; });
  // A frame may get its size only after the map is made.
  new ResizeObserver(() => { map.invalidateSize(); if (scene && !touched) fit(); }).observe(map.getContainer());
}
