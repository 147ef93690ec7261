/** More than anyone types. The script in the page needs these too, and must stay small. */
export const MAX_FIELDS = 200;
export const MAX_FORM_CHARS = 500_000;
