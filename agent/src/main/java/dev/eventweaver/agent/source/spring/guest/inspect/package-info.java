/** Looks into Spring's classes and objects, alike in every version. */
@NullMarked
package dev.eventweaver.agent.source.spring.guest.inspect;

import org.jspecify.annotations.NullMarked;
