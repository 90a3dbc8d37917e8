export { lacksBrowser, launchBrowser } from './browser.js';
export { importFromDocs } from './import-from-docs.js';
export { numbersUpTo } from './numbers.js';
export { patience } from './patience.js';
export { scratchDatabase, type ScratchDatabase } from './scratch-database.js';
export { scratchFolder, type ScratchFolder } from './scratch-folder.js';
export { sharedMysqlUrl, sharedRedisUrl } from './shared-servers.js';
export { tcpProxy, type TcpProxy } from './tcp-proxy.js';
export { onMysql, startTestServer } from './test-server.js';
