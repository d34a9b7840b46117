/**
 * Finds the route, scheduled method or message listener that a thread serves, and its connections.
 */
@NullMarked
package dev.eventweaver.agent.source.spring.endpoint;

import org.jspecify.annotations.NullMarked;
