/** The agent's options, from its argument, system properties, the environment and files. */
@NullMarked
package dev.eventweaver.agent.support.option;

import org.jspecify.annotations.NullMarked;
