// The same tests again, compiled as under experimentalDecorators.
import './decorators.test.ts?experimental';
