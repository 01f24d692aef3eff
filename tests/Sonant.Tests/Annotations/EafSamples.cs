namespace Sonant.Tests.Annotations;

/// <summary>ELAN documents for the tests.</summary>
internal static class EafSamples
{
    /// <summary>Two speakers, with a dependent tier of each stereotype. The audio starts half a second before the document.</summary>
    public const string Interview = """
        <?xml version="1.0" encoding="UTF-8"?>
        <ANNOTATION_DOCUMENT AUTHOR="me" DATE="2021-03-04T05:06:07+01:00" FORMAT="3.0" VERSION="3.0">
          <HEADER MEDIA_FILE="" TIME_UNITS="milliseconds">
            <MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/field/talk.mp4" MIME_TYPE="video/mp4" RELATIVE_MEDIA_URL="./talk.mp4"/>
            <MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/field/talk.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="500"/>
            <PROPERTY NAME="lastUsedAnnotationId">20</PROPERTY>
          </HEADER>
          <TIME_ORDER>
            <TIME_SLOT TIME_SLOT_ID="ts1" TIME_VALUE="0"/>
            <TIME_SLOT TIME_SLOT_ID="ts2"/>
            <TIME_SLOT TIME_SLOT_ID="ts3" TIME_VALUE="250"/>
            <TIME_SLOT TIME_SLOT_ID="ts4" TIME_VALUE="750"/>
            <TIME_SLOT TIME_SLOT_ID="ts5" TIME_VALUE="2000"/>
            <TIME_SLOT TIME_SLOT_ID="ts6" TIME_VALUE="2500"/>
            <TIME_SLOT TIME_SLOT_ID="ts7"/>
            <TIME_SLOT TIME_SLOT_ID="ts8" TIME_VALUE="4500"/>
          </TIME_ORDER>
          <TIER LINGUISTIC_TYPE_REF="association" PARENT_REF="ref@A" TIER_ID="tx@A">
            <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a2" ANNOTATION_REF="a1">
              <ANNOTATION_VALUE>salt &amp; pepper</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="free" PARTICIPANT="Anna" TIER_ID="ref@A">
            <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts5">
              <ANNOTATION_VALUE>talk.001</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="association" PARENT_REF="tx@A" TIER_ID="castellano">
            <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a2">
              <ANNOTATION_VALUE>sal y pimienta</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="parts" PARENT_REF="tx@A" TIER_ID="mb@A">
            <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a5" ANNOTATION_REF="a2" PREVIOUS_ANNOTATION="a4">
              <ANNOTATION_VALUE>pepper</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
            <ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a2">
              <ANNOTATION_VALUE>salt</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="timed parts" PARENT_REF="ref@A" TIER_ID="words">
            <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a6" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts2">
              <ANNOTATION_VALUE>salt</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
            <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a7" TIME_SLOT_REF1="ts2" TIME_SLOT_REF2="ts5">
              <ANNOTATION_VALUE>pepper</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="inside" PARENT_REF="ref@A" TIER_ID="hands">
            <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a8" TIME_SLOT_REF1="ts3" TIME_SLOT_REF2="ts4">
              <ANNOTATION_VALUE>points left</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
          </TIER>
          <TIER LINGUISTIC_TYPE_REF="free" TIER_ID="tx@B">
            <ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a9" TIME_SLOT_REF1="ts6" TIME_SLOT_REF2="ts7">
              <ANNOTATION_VALUE>here you are</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
          </TIER>
          <LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="free" TIME_ALIGNABLE="true"/>
          <LINGUISTIC_TYPE CONSTRAINTS="Symbolic_Association" LINGUISTIC_TYPE_ID="association" TIME_ALIGNABLE="false"/>
          <LINGUISTIC_TYPE CONSTRAINTS="Symbolic_Subdivision" LINGUISTIC_TYPE_ID="parts" TIME_ALIGNABLE="false"/>
          <LINGUISTIC_TYPE CONSTRAINTS="Time_Subdivision" LINGUISTIC_TYPE_ID="timed parts" TIME_ALIGNABLE="true"/>
          <LINGUISTIC_TYPE CONSTRAINTS="Included_In" LINGUISTIC_TYPE_ID="inside" TIME_ALIGNABLE="true"/>
          <CONSTRAINT STEREOTYPE="Symbolic_Association"/>
          <CONSTRAINT STEREOTYPE="Symbolic_Subdivision"/>
          <CONSTRAINT STEREOTYPE="Time_Subdivision"/>
          <CONSTRAINT STEREOTYPE="Included_In"/>
        </ANNOTATION_DOCUMENT>
        """;
}
