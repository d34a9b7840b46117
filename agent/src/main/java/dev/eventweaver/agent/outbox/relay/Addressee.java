package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.table.Address;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A listener of this JVM, with the address and the codec of its rows. */
public final class Addressee {
  private final CallableListener receiver;
  private final Address address;
  private final Supplier<EventCodec> codecs;
  private volatile @Nullable EventCodec codec;

  Addressee(CallableListener receiver, Supplier<EventCodec> codecs) {
    this.receiver = receiver;
    this.codecs = codecs;
    address =
        new Address(
            receiver.info().name(), receiver.info().signature(), receiver.target().instance());
  }

  public CallableListener receiver() {
    return receiver;
  }

  public Address address() {
    return address;
  }

  public EventCodec codec() {
    EventCodec made = codec;
    if (made == null) {
      made = codecs.get();
      codec = made;
    }
    return made;
  }
}
