/**
 * The source for Spring. It is compiled against 5.3 and loaded once for each copy of Spring, as
 * that copy's guest. What it remembers of a context or listener holds neither strongly.
 */
@NullMarked
package dev.eventweaver.agent.source.spring.guest;

import org.jspecify.annotations.NullMarked;
