<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out the agent jar: the launcher in plain sight, and everything else under private/. -->
<project default="jar">
  <!-- Not compressed: every start loads hundreds of these, and would wait for them to be inflated. -->
  <property name="at-start" value="net/bytebuddy/jar/asm/*.class **/agent/*.class **/agent/dispatch/**/*.class **/agent/engine/**/*.class **/agent/source/core/**/*.class **/agent/source/spring/**/*.class **/agent/support/**/*.class **/agent/trace/**/*.class **/agent/weave/**/*.class"/>

  <macrodef name="index">
    <attribute name="library"/>
    <sequential>
      <pathconvert property="@{library}.jars" pathsep=",">
        <sort>
          <fileset dir="target/lib/@{library}" includes="*.jar"/>
        </sort>
        <flattenmapper/>
      </pathconvert>
      <echo file="target/lib/@{library}/index" message="${@{library}.jars}"/>
    </sequential>
  </macrodef>

  <macrodef name="licenses">
    <attribute name="of"/>
    <sequential>
      <unzip src="target/bundled/@{of}.jar" dest="target/licenses/@{of}">
        <patternset includes="META-INF/*LICENSE* META-INF/NOTICE* META-INF/licenses/*"/>
        <cutdirsmapper dirs="1"/>
      </unzip>
    </sequential>
  </macrodef>

  <target name="jar">
    <licenses of="byte-buddy"/>
    <licenses of="byte-buddy-agent"/>
    <licenses of="HdrHistogram"/>
    <licenses of="jackson-core"/>
    <licenses of="slf4j-simple"/>
    <index library="spel"/>
    <index library="h2"/>
    <index library="otel"/>
    <index library="otel-http"/>
    <index library="otel-grpc"/>
    <echo file="target/version" message="${version}"/>
    <delete dir="target/private"/>
    <unzip src="target/private.jar" dest="target/private"/>
    <delete file="target/at-start.zip"/>
    <zip destfile="target/at-start.zip" filesonly="true" compress="false">
      <mappedresources>
        <sort>
          <fileset dir="target/private" includes="${at-start}" excludes="**/package-info.class"/>
        </sort>
        <globmapper from="*.class" to="private/*.class.bin"/>
      </mappedresources>
    </zip>
    <delete file="target/eventweaver.jar"/>
    <!-- Ant takes a time in this form as local, as zip stores it, so any time zone gives the same jar. -->
    <zip destfile="target/eventweaver.jar" filesonly="true" keepcompression="true" modificationtime="01/01/2026 12:00 PM">
      <zipfileset file="../MANIFEST.MF" prefix="META-INF"/>
      <zipfileset file="../LICENSE" prefix="META-INF"/>
      <zipfileset file="THIRD-PARTY.md" prefix="META-INF"/>
      <mappedresources>
        <sort>
          <fileset dir="target" includes="licenses/**"/>
        </sort>
        <globmapper from="*" to="META-INF/*"/>
      </mappedresources>
      <sort>
        <fileset dir="target/classes" includes="dev/eventweaver/launcher/*.class"/>
      </sort>
      <zipfileset src="target/at-start.zip"/>
      <mappedresources>
        <sort>
          <fileset dir="target/private" excludes="${at-start} META-INF/** dev/eventweaver/launcher/** **/package-info.class"/>
        </sort>
        <firstmatchmapper>
          <globmapper from="*.class" to="private/*.class.bin"/>
          <globmapper from="*" to="private/*"/>
        </firstmatchmapper>
      </mappedresources>
      <mappedresources>
        <sort>
          <fileset dir="target" includes="lib/** version"/>
        </sort>
        <globmapper from="*" to="private/*"/>
      </mappedresources>
    </zip>
  </target>
</project>
