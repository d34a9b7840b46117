/** Records a test's events for JUnit. Internal. */
@NullMarked
package dev.eventweaver.recording;

import org.jspecify.annotations.NullMarked;
