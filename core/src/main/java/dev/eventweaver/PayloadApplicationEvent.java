package dev.eventweaver;

import dev.eventweaver.support.Arguments;
import org.jspecify.annotations.Nullable;

/**
 * The envelope around a published object that is not an {@link ApplicationEvent}.
 *
 * @param <T> the payload's type
 */
public class PayloadApplicationEvent<T> extends ApplicationEvent implements ResolvableTypeProvider {
  private static final long serialVersionUID = 1L;

  /** The published object. */
  private final T payload;

  private final transient @Nullable ResolvableType payloadType;

  /** An envelope whose payload's type is that of {@link ResolvableType#forInstance}. */
  public PayloadApplicationEvent(Object source, T payload) {
    this(source, payload, null);
  }

  /** An envelope that states its payload's type, generics included. */
  public PayloadApplicationEvent(Object source, T payload, @Nullable ResolvableType payloadType) {
    super(source);
    this.payload = Arguments.required(payload, "payload");
    this.payloadType = payloadType;
  }

  /** The published object. */
  public T getPayload() {
    return payload;
  }

  @Override
  public ResolvableType getResolvableType() {
    if (getClass() != PayloadApplicationEvent.class && getClass().getTypeParameters().length != 1) {
      return ResolvableType.forClass(getClass());
    }
    return ResolvableType.forClassWithGenerics(
        getClass(), payloadType != null ? payloadType : ResolvableType.forInstance(payload));
  }
}
