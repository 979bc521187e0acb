/** The server allows one workflow only so many updates at once, and namespaces only so many calls. */
const AT_ONCE = 8;

export async function inLanes<A, B>(items: readonly A[], work: (item: A) => Promise<B>): Promise<B[]> {
  const [queue, results] = [items.entries(), [] as B[]];
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  return results;
}
