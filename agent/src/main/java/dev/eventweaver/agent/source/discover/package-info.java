/**
 * Finds the listeners that no woven constructor reports: unconstructed, in other jars, or older
 * than the agent.
 */
@NullMarked
package dev.eventweaver.agent.source.discover;

import org.jspecify.annotations.NullMarked;
