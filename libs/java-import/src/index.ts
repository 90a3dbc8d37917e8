export { importJava, type ImportRequest, type ImportResult } from './import-java.js';
