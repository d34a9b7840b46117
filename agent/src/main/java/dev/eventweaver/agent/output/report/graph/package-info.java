/**
 * Counts the steps of a trace into a graph of call sites, events and listeners: facts, no words.
 */
@NullMarked
package dev.eventweaver.agent.output.report.graph;

import org.jspecify.annotations.NullMarked;
