using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>Tells the results of a corpus what they were made from, which some formats need in order to write them.</summary>
internal static class AnnotationOrigins
{
    /// <summary>Returns the annotations with their recordings' paths.</summary>
    public static Annotation[] WithRecordings(IEnumerable<Annotation> annotations, Corpus corpus) =>
        Attach(annotations, corpus, (annotation, utterances) => annotation with { RecordingPath = utterances[0].Recording.Name });

    /// <summary>Returns alignments with their recordings' paths and their transcripts.</summary>
    public static Annotation[] WithTranscripts(IEnumerable<Annotation> alignments, Corpus corpus) => Attach(
        WithRecordings(alignments, corpus),
        corpus,
        (annotation, utterances) => annotation with { TranscriptPath = utterances[0].TranscriptFile });

    // An annotation comes from one utterance, or from all the turns of a recording.
    private static Annotation[] Attach(
        IEnumerable<Annotation> annotations, Corpus corpus, Func<Annotation, Utterance[], Annotation> attach)
    {
        ILookup<string, Utterance> byResultId = corpus.Utterances.ToLookup(utterance => utterance.Turn?.Session.Id ?? utterance.Id);
        return
        [
            .. annotations.Select(annotation =>
                byResultId.Contains(annotation.Id) ? attach(annotation, [.. byResultId[annotation.Id]]) : annotation),
        ];
    }
}
