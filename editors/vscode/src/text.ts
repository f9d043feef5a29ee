/** Keeps the user's text from acting as markup in VS Code's own widgets. */

/** Notifications make a link of `[a](b)`, and labels make an icon of `$(a)`. */
export function inert(text: string): string {
  return text.replace(/([\]$])\(/g, '$1\u2060(');
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
