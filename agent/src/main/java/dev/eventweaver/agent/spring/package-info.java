/** Declares the join points in Spring, and forwards each to the adapter of its copy of Spring. */
@NullMarked
package dev.eventweaver.agent.spring;

import org.jspecify.annotations.NullMarked;
