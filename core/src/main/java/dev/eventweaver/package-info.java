/**
 * Spring's event model without Spring. Start at {@link dev.eventweaver.Events} and {@link
 * dev.eventweaver.EventListener}.
 */
@NullMarked
package dev.eventweaver;

import org.jspecify.annotations.NullMarked;
