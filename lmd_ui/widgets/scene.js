export default function ({ data }) {
  withMap(data.key, (map) => show(map, data.scene, data.view));
}
