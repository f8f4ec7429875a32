// Linked maps fill the page, and would leave the wheel nowhere to scroll it.
function letThePageScroll(map) {
  map.scrollWheelZoom.disable();
  map.getContainer().addEventListener("pointerdown", () => map.scrollWheelZoom.enable());
  map.getContainer().addEventListener("pointerleave", () => map.scrollWheelZoom.disable());
}

export default function ({ data }) {
  withMap(data.key, (map) => {
    if (data.linked && !map.scene) letThePageScroll(map);
    show(map, data.scene, data.view);
  });
}
