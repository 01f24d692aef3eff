namespace Sonant.Annotations;

/// <summary>The formats in which annotations are written.</summary>
public enum AnnotationFormat
{
    /// <summary>A line for each utterance: <c>id token token ...</c>. One tier, no times.</summary>
    Text,

    /// <summary>NIST's time-marked format: <c>id 1 start duration label [confidence]</c>. One tier.</summary>
    Ctm,

    /// <summary>A tab-separated table with a header, and a row for each interval.</summary>
    Tsv,

    /// <summary>One JSON document that holds everything in the annotations.</summary>
    Json,

    /// <summary>Praat's TextGrid, a file for each utterance.</summary>
    TextGrid,

    /// <summary>SubRip subtitles. One tier.</summary>
    Srt,

    /// <summary>WebVTT subtitles. One tier.</summary>
    Vtt,

    /// <summary>ELAN's annotation document (EAF 3.0), a file for each utterance.</summary>
    Eaf,
}
