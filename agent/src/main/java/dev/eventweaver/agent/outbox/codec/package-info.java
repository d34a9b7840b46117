/** Events as JSON of their fields, read back only as the classes that a row may name. */
@NullMarked
package dev.eventweaver.agent.outbox.codec;

import org.jspecify.annotations.NullMarked;
