/** The rules that say on which thread a listener runs. */
@NullMarked
package dev.eventweaver.agent.dispatch.rule;

import org.jspecify.annotations.NullMarked;
