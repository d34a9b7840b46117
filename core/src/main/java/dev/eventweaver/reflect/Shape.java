package dev.eventweaver.reflect;

import org.jspecify.annotations.Nullable;

/**
 * All that decides which listeners hear an event. Never cached, since it would pin its classes.
 *
 * @param eventClass the class of the event, or of the envelope around a payload
 * @param type the same with its generics
 * @param payloadClass the class of the payload, if there is one
 * @param bare whether the payload was published without an envelope
 */
public record Shape(
    Class<?> eventClass, GenericType type, @Nullable Class<?> payloadClass, boolean bare) {}
