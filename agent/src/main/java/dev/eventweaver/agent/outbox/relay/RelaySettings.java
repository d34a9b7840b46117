package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;

/**
 * The options that steer a relay.
 *
 * @param timeoutMillis 0 for none
 */
record RelaySettings(long leaseMillis, long timeoutMillis, int threads, RetryPolicy retries) {
  static RelaySettings of(Options options) {
    return new RelaySettings(
        options.duration(Key.LEASE).toMillis(),
        options.duration(Key.TIMEOUT).toMillis(),
        options.count(Key.THREADS),
        new RetryPolicy(options.count(Key.RETRIES), options.duration(Key.BACKOFF).toMillis()));
  }
}
