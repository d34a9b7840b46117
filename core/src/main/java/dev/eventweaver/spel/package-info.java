/** Conditions, in the real SpEL of whichever spring-expression is at hand. Internal. */
@NullMarked
package dev.eventweaver.spel;

import org.jspecify.annotations.NullMarked;
