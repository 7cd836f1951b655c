/** @type {Record<string, string>} */
export const LANGUAGES = {"en":"English","zh-Hans":"中文"};
