// Served in place of another release's script. The page is that release's too, so it is loaded
// again: only once, because a CDN may still have it. Its links and forms work as they are.
const KEY = "facetry-reloaded-1";
if (sessionStorage.getItem(KEY) !== import.meta.url) {
  sessionStorage.setItem(KEY, import.meta.url);
  location.reload();
}
