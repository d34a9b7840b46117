/** The agent's parts as one whole, and what a source or feature plugs into. */
@NullMarked
package dev.eventweaver.agent.engine;

import org.jspecify.annotations.NullMarked;
