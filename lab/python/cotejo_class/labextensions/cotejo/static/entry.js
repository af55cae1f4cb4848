// What JupyterLab expects of a prebuilt extension. Written by hand, it needs no Node.js to build.
{
  const here = document.currentScript.src;
  let shared;

  // JupyterLab's own copy of a package, since its tokens and signals must be the same objects.
  const packageOf = async (name) => {
    const [provider] = Object.values(shared[name]);
    return (await provider.get())();
  };

  (window._JUPYTERLAB ??= {}).cotejo = {
    init(scope) {
      shared = scope;
    },
    async get() {
      const names = ["apputils", "cells", "coreutils", "mainmenu", "notebook", "services", "translation"];
      const packages = ["@lumino/widgets", ...names.map((name) => `@jupyterlab/${name}`)];
      const lab = Object.assign({}, ...(await Promise.all(packages.map(packageOf))));
      const modules = ["menus.js", "exercises.js"].map((file) => import(new URL(file, here)));
      const plugins = (await Promise.all(modules)).map((module) => module.default(lab));
      return () => ({ __esModule: true, default: plugins });
    },
  };
}
