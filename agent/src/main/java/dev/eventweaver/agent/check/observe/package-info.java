/** Follows each thread through its deliveries, for the detectors to report to. */
@NullMarked
package dev.eventweaver.agent.check.observe;

import org.jspecify.annotations.NullMarked;
