package dev.eventweaver.agent.option;

/** One valid {@code key=value}, with the value in its internal spelling. */
public record Setting(Key key, String value) {}
