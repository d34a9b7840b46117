/** Follows each thread through its deliveries, for the senses to report to. */
@NullMarked
package dev.eventweaver.agent.source.check.observe;

import org.jspecify.annotations.NullMarked;
