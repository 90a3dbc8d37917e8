import { flavorOfData, MissingServerError, obtainServer, requestedFlavor, type Flavor } from '@tybatis/local-servers';

/** The server that made the data, else the one asked for, else MySQL, and MariaDB where MySQL cannot be had. */
export async function chooseServer(folder: string): Promise<{ flavor: Flavor; why: string }> {
  const [kept, requested] = [flavorOfData(folder), requestedFlavor()];
  if (kept !== undefined) {
    const isOther = kept !== (requested ?? 'mysql');
    const why = `It made ${folder}, which the other server cannot open. To change servers, use a new DATA_DIR.`;
    return { flavor: kept, why: isOther ? why : '' };
  }
  if (requested !== undefined) return { flavor: requested, why: '' };
  try {
    await obtainServer('mysql');
    return { flavor: 'mysql', why: '' };
  } catch (error) {
    if (!(error instanceof MissingServerError)) throw error;
    // Printed now, because the user needs it most when MariaDB turns out to be missing too.
    console.log(error.message);
    return { flavor: 'mariadb', why: 'It takes the place of MySQL.' };
  }
}
