/** The settings that the services' mappers are written for. The `tybatis` command's configurations use them too. */
export const mapperSettings = { mapUnderscoreToCamelCase: true, guardEmptyWhere: true, bigint: 'number' } as const;
