<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <!-- Each mode is given, so that the builder's umask does not show in the archive. -->
  <files>
    <file>
      <source>src/eventweaver</source>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../agent/target/eventweaver.jar</source>
      <fileMode>0644</fileMode>
    </file>
    <!-- picocli writes one script for both shells. -->
    <file>
      <source>target/completion</source>
      <destName>completion.bash</destName>
      <fileMode>0644</fileMode>
      <lineEnding>unix</lineEnding>
    </file>
    <file>
      <source>target/completion</source>
      <destName>completion.zsh</destName>
      <fileMode>0644</fileMode>
      <lineEnding>unix</lineEnding>
    </file>
    <file>
      <source>src/prometheus-alerts.yml</source>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>../LICENSE</source>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>../agent/THIRD-PARTY.md</source>
      <fileMode>0644</fileMode>
    </file>
  </files>
</assembly>
