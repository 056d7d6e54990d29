// Installs the service worker, and tells the page when a newer version is waiting.

let listener: ((apply: () => void) => void) | undefined;

/** Calls the latest `onUpdate` with a function that switches to the new version and reloads. */
export async function workOffline(onUpdate: (apply: () => void) => void): Promise<void> {
  listener = onUpdate;
  // Its download of the whole site must not hold up the first picture.
  await new Promise((resume) => setTimeout(resume, 1500));
  // Without a service worker, as on plain http or with storage switched off, the page still works online.
  const registration = await Promise.resolve().then(() => navigator.serviceWorker.register("offline.js")).catch(() => undefined);
  if (!registration) return;
  const offer = (): void => {
    if (!registration.waiting || !registration.active) return;
    listener?.(() => {
      // Another tab may have switched already.
      if (!registration.waiting) return location.reload();
      navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
      registration.waiting.postMessage("take over");
    });
  };
  const follow = (): void => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", follow);
  follow();
  offer();
}
