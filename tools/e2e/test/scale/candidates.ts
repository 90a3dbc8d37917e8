/** The filters that the list's index can serve together. The rows that match them are the candidates. */
export function indexedPartOf(filter) {
  const query = new URLSearchParams(filter);
  // No index can find text in the middle of a name.
  query.delete('q');
  if (query.has('ids')) query.delete('groupId');
  if (query.has('userId') && (query.has('from') || query.has('to'))) query.delete('status');
  return decodeURIComponent(query.toString());
}

/** No index gives these filters' rows in every order, so the page may read all the candidates, as the count does. */
export const readsAllCandidates = (filter) => /\b(q|ids|from|to)=|userId=.*status=/.test(filter);
