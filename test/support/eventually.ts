/** Polls until `check` stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>, tries = 300): Promise<T> {
  try {
    return await check();
  } catch (error) {
    if (!tries) throw error;
    await new Promise((resolve) => setTimeout(resolve, 100));
    return eventually(check, tries - 1);
  }
}
