/** Where an entry is looked for when none is named, from the working folder. */
export const USUAL_ENTRIES = ["config/app.colony", "app.colony"] as const;
