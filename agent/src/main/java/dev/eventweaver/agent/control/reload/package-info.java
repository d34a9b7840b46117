/** Notices when config files have changed and are whole again, and works out what changed. */
@NullMarked
package dev.eventweaver.agent.control.reload;

import org.jspecify.annotations.NullMarked;
