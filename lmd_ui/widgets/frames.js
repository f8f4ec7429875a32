// Finds the Leaflet map inside a Folium frame, and keeps its view.

const waiting = (window.lmdWaiting ??= new Map());
window.lmdListens ??= !window.addEventListener("lmd-map", () => waiting.forEach((call) => call()));

function frameOf(key) {
  return document.querySelector(`.st-key-map-${key} iframe`);
}

// Calls `use` now if the map is there, and again whenever a frame has loaded.
function withMap(key, use) {
  waiting.set(key, () => {
    const map = frameOf(key)?.contentWindow?.lmdMap;
    if (map) use(map);
  });
  waiting.get(key)();
}

function show(map, text, view) {
  if (map.sceneText === text) return;
  const isNew = !map.scene;
  Object.assign(map, { sceneText: text, scene: JSON.parse(text), viewName: view });
  map.showScene(map.scene);
  if (isNew) keepView(map);
}

function keepView(map) {
  const name = `lmd.view.${map.viewName}`, left = JSON.parse(sessionStorage.getItem(name));
  const about = () => String(map.scene.focused ? map.scene.bounds : map.scene.extent);
  if (left?.about === about()) follow(map, left.centre, left.zoom);
  map.on("move", () => {
    if (!map.touched || map.follows) return;
    sessionStorage.setItem(name, JSON.stringify({ about: about(), centre: map.getCenter(), zoom: map.getZoom() }));
    for (const key of waiting.keys()) {
      const other = frameOf(key)?.contentWindow?.lmdMap;
      if (other && other !== map && other.viewName === map.viewName) follow(other, map.getCenter(), map.getZoom());
    }
  });
}

function follow(map, centre, zoom) {
  map.touched = map.follows = true;
  map.setView([centre.lat, centre.lng], zoom, { animate: false });
  map.follows = false;
}
