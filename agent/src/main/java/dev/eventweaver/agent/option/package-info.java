/** The agent's options, from its argument, system properties, the environment and files. */
@NullMarked
package dev.eventweaver.agent.option;

import org.jspecify.annotations.NullMarked;
