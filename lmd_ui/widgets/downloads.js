// Streamlit gives a download a new id at every redraw, so a click that crosses one asks for an id that has gone.
// Such a click is made again when the redraw has arrived. A file that fails every time keeps its error.
window.downloadWatcher ??= (() => {
  const MOST_RETRIES = 3;
  const retries = new WeakMap();

  function clickWhenDrawn(button) {
    setTimeout(() => {
      if (document.querySelector("[data-test-script-state=running]")) clickWhenDrawn(button);
      else button.querySelector("button").click();
    }, 200);
  }

  function retry(error) {
    const button = error.parentElement;
    const made = retries.get(button) ?? 0;
    if (!button || made >= MOST_RETRIES) return;
    retries.set(button, made + 1);
    error.style.display = "none";
    clickWhenDrawn(button);
  }

  document.addEventListener("click", (click) => {
    if (click.isTrusted) retries.delete(click.target.closest("[data-testid=stDownloadButton]"));
  });
  const watcher = new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (node.dataset?.testid === "stDownloadButtonError") retry(node);
    }
  });
  watcher.observe(document.body, { childList: true, subtree: true });
  return watcher;
})();
