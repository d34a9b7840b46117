/** The few terms that every other package shares. They hold text only, so they pin no class. */
@NullMarked
package dev.eventweaver.agent.support.model;

import org.jspecify.annotations.NullMarked;
