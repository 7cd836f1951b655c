/**
 * For `import()`: a file that does not come gets an error that the page has words for.
 * @template Module
 * @param {Promise<Module>} importing
 * @returns {Promise<Module>}
 */
export function loaded(importing) {
  return importing.catch(() => Promise.reject(new DOMException("", "NotLoaded")));
}
