/** Events as JSON of their fields, read back only as the types that a listener declares. */
@NullMarked
package dev.eventweaver.agent.outbox.codec;

import org.jspecify.annotations.NullMarked;
