/**
 * Steering a running agent: the channel, the handlers of commands, the command line, and reloading.
 */
@NullMarked
package dev.eventweaver.agent.control;

import org.jspecify.annotations.NullMarked;
