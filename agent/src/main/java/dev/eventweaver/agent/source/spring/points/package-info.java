/** Declares the join points in Spring, and forwards each to the source of its copy of Spring. */
@NullMarked
package dev.eventweaver.agent.source.spring.points;

import org.jspecify.annotations.NullMarked;
