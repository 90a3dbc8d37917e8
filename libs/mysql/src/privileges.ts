/** A line of SHOW GRANTS that concerns all tables of a database, or of the server. */
const linePattern = /^(GRANT|REVOKE) ([A-Z_, ]+) ON (\*|`(?:[^`]|``)+`|"(?:[^"]|"")+"|\w+)\.\* /;
/** All that is asked about. */
const allPrivileges = ['SELECT', 'TRIGGER', 'EXECUTE'];

/** A grant names its database as LIKE does. */
function covers(pattern: string, database: string): boolean {
  const source = pattern.replace(/\\(.)|./gs, (part, escaped?: string) => {
    if (part === '%' || part === '_') return part === '%' ? '.*' : '.';
    return (escaped ?? part).replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
  return new RegExp(`^${source}$`, 's').test(database);
}

/** The privileges that an account surely has on every table of a database, from the lines of SHOW GRANTS. */
export function privilegesOn(database: string, grants: readonly string[]): Set<string> {
  const onServer = new Set<string>();
  const byPattern = new Map<string, string[]>();
  // MySQL lists a partial revoke after the grant that it narrows.
  for (const line of grants) {
    const [, verb, list = '', target = ''] = linePattern.exec(line) ?? [];
    const privileges = list === 'ALL PRIVILEGES' ? allPrivileges : list.split(/, ?/);
    const pattern = /^[`"]/.test(target) ? target.slice(1, -1).replace(/``|""/g, target.charAt(0)) : target;
    if (target === '*') for (const privilege of privileges) onServer.add(privilege);
    else if (verb === undefined || !covers(pattern, database)) continue;
    else if (verb === 'REVOKE') for (const privilege of privileges) onServer.delete(privilege);
    else byPattern.set(pattern, [...(byPattern.get(pattern) ?? []), ...privileges]);
  }
  // Of several patterns that match, the server applies only one.
  const [first = [], ...others] = byPattern.values();
  return new Set([...onServer, ...first.filter((privilege) => others.every((other) => other.includes(privilege)))]);
}
