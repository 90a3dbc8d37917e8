import { trace, type Tracer, type TracerProvider } from '@opentelemetry/api';

// Not told by `instanceof`: a bundled app and the SDK that is loaded before it each have their own copy of the API.
interface ProxyProvider extends TracerProvider {
  getDelegateTracer?(name: string): Tracer | undefined;
}

/** The tracer, or undefined while no provider is registered, so that no span is even prepared. */
export function activeTracer(): Tracer | undefined {
  const provider: ProxyProvider = trace.getTracerProvider();
  return provider.getDelegateTracer ? provider.getDelegateTracer('tybatis') : provider.getTracer('tybatis');
}
