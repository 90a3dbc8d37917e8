import type { Wire } from './wire.js';

/** The session variables that change what a statement gives or stores. docs/drivers.md lists them too. */
const variables = `auto_increment_increment auto_increment_offset character_set_client character_set_results
  collation_connection default_week_format div_precision_increment foreign_key_checks group_concat_max_len
  innodb_lock_wait_timeout lc_time_names lock_wait_timeout max_join_size sql_auto_is_null sql_log_bin sql_mode
  sql_safe_updates sql_select_limit time_zone unique_checks`.split(/\s+/);

// Each server skips the other's comment.
const settingsSql = `select ${variables.map((name) => `@@${name}`).join(', ')}, abs(@@timestamp - unix_timestamp(sysdate())) > 5
  /*M! , @@tx_isolation, @@tx_read_only, @@max_statement_time */
  /*!50720 , @@transaction_isolation, @@transaction_read_only, @@max_execution_time */ limit 1`;

/** Text that differs once a procedure has changed the session's settings. Undefined if they cannot be read. */
export function readSettings(wire: Wire): Promise<string | undefined> {
  return wire.firstRow(settingsSql).then(JSON.stringify, () => undefined);
}
