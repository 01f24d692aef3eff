using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>Tells the results of a corpus what they were made from, which some formats need in order to write them.</summary>
internal static class AnnotationOrigins
{
    /// <summary>Returns the annotations with their recordings' paths.</summary>
    public static Annotation[] WithRecordings(IEnumerable<Annotation> annotations, Corpus corpus) =>
        Attach(annotations, corpus, WithRecording);

    /// <summary>Returns alignments with their recordings' paths and their transcripts.</summary>
    public static Annotation[] WithTranscripts(IEnumerable<Annotation> alignments, Corpus corpus) =>
        Attach(alignments, corpus, (alignment, utterances) => WithTranscript(WithRecording(alignment, utterances), utterances));

    private static Annotation WithRecording(Annotation annotation, Utterance[] utterances) =>
        annotation with { RecordingPath = utterances[0].Recording.Name };

    private static Annotation WithTranscript(Annotation alignment, Utterance[] utterances)
    {
        // The aligner attaches the transcript itself. An alignment lacks it only after coming back from a cluster's task as JSON.
        if (alignment.TranscriptPassages.Count > 0)
        {
            return alignment;
        }

        Cue[] passages = [.. utterances.OrderBy(utterance => utterance.Start).SelectMany(PassagesOf)];
        string? path = utterances[0].TranscriptFile;
        bool mayBeSubtitles = path is not null && passages.Any(passage => passage.Start is not null);
        return alignment with
        {
            TranscriptPath = path,
            TranscriptPassages = passages,
            TranscriptSubtitles = mayBeSubtitles ? ReadSubtitles(path!) : null,
        };
    }

    // All the words of a turn go to the tier of the turn's speaker, whatever labels its text has.
    private static IEnumerable<Cue> PassagesOf(Utterance utterance)
    {
        string? SpeakerOf(TranscriptPassage passage) =>
            utterance.Turn is { } turn ? turn.Session.Speakers[turn.SpeakerIndex] : passage.Speaker;

        return utterance.Passages
            .Select(passage => new Cue(SpeakerOf(passage), Orthography.ToNfc(passage.Text), passage.Start, passage.End));
    }

    // The passages have lost the subtitles' markup, labels and notes, so the file is read again. A pipe, which has no length,
    // cannot be. The result is null if the file does not hold subtitles or is gone.
    private static SourceSubtitles? ReadSubtitles(string path)
    {
        try
        {
            if (InputFile.ResolveLink(path) is not { Exists: true, Length: > 0 })
            {
                return null;
            }

            AnnotationSource source = AnnotationSource.FromFile(path);
            bool isSubtitles = AnnotationFormatTable.Default.Detect(source).Reader == SubtitleReader.Read;
            return isSubtitles ? new SourceSubtitles(SubtitleReader.ReadBlocks(source), SubtitleReader.IsWebVtt(source)) : null;
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return null;
        }
    }

    // An annotation comes from one utterance, or from all the turns of a recording.
    private static Annotation[] Attach(
        IEnumerable<Annotation> annotations, Corpus corpus, Func<Annotation, Utterance[], Annotation> attach)
    {
        ILookup<string, Utterance> byResultId =
            corpus.Utterances.ToLookup(utterance => utterance.Turn?.Session.Id ?? utterance.Id);
        return
        [
            .. annotations.Select(annotation =>
                byResultId.Contains(annotation.Id) ? attach(annotation, [.. byResultId[annotation.Id]]) : annotation),
        ];
    }
}
