package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.trace.Tracer;
import java.util.function.Supplier;

/** What all stations of a JVM share. */
public record Office(
    AddressBook addresses,
    StrandIds strands,
    Tracer tracer,
    Supplier<Rules> rules,
    Supplier<Options> options) {}
