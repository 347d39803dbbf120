// The build appends this to wasm-bindgen's module, and fills in the bundle's name.
__wbg_init({ module_or_path: new URL("BUNDLE.wasm", import.meta.url) }).then(() => {
  if (hydrate()) performance.mark("interactive");
});
