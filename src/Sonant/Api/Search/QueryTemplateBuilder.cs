using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant;

/// <summary>Encodes the spoken examples of a query as templates, the frame sequences that DTW looks for.</summary>
/// <param name="encoder">The encoder that made the index.</param>
/// <param name="indexed">The indexed utterances, whose frames are reused for an example that lies inside one of them.</param>
/// <param name="problems">Receives the queries and examples that cannot be used.</param>
/// <param name="workers">Runs the encoding.</param>
internal sealed class QueryTemplateBuilder(
    SearchFrameEncoder encoder, (Utterance Utterance, IndexedUtterance Entry)[] indexed, List<Problem> problems, Workers workers)
{
    private const int MaxExamples = 100;
    private const int MinExampleFrames = 5;
    private const int MaxExampleFrames = 1000;

    // A pause at either end of a recorded example is trimmed only if it is too long to be a weak sound of the word.
    private const int MinTrimmedPauseFrames = 15;

    // An example that is a stretch of a recording is normalised and adapted together with this much audio on each side.
    private const double ContextSeconds = 20;

    /// <summary>Returns a template for each usable example of the query.</summary>
    public QueryTemplate[] Build(SpokenQuery query)
    {
        if (query.Examples.Count is 0 or > MaxExamples)
        {
            string cause = Invariant($"it has {query.Examples.Count} examples");
            string fix = Invariant($"give it 1 to {MaxExamples} recordings");
            problems.Add(new Problem(SpeechIndex.SourceOf(query.Name), cause, fix));
            return [];
        }

        List<QueryTemplate> templates = [];
        foreach (Utterance example in query.Examples)
        {
            try
            {
                SparseFrames frames = Encode(example);
                templates.Add(new QueryTemplate(frames.ToDenseTransposed(encoder.Dimension), frames.FrameCount));
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        return [.. templates];
    }

    private SparseFrames Encode(Utterance example)
    {
        if (example is { Start: 0, End: null })
        {
            return EncodeWholeRecording(example);
        }

        return FindInIndex(example) ?? EncodeWithContext(example);
    }

    private SparseFrames EncodeWholeRecording(Utterance example)
    {
        StaticFeatures features = ExtractFeatures(example);
        (int startFrame, int endFrame) = TrimPauses(features);
        CheckLength(example, endFrame - startFrame);
        return encoder.Encode([features], workers)[0].Slice(startFrame, endFrame);
    }

    // Returns the example's frames from an indexed utterance that contains it, or null if there is none.
    private SparseFrames? FindInIndex(Utterance example)
    {
        foreach ((Utterance utterance, IndexedUtterance entry) in indexed)
        {
            double startSeconds = example.Start - utterance.Start;
            double endSeconds = (example.End ?? double.MaxValue) - utterance.Start;
            bool isWithinTimes = startSeconds >= 0 && endSeconds > startSeconds && endSeconds <= entry.DurationSeconds;
            if (isWithinTimes && IsSameFile(utterance.Recording, example.Recording))
            {
                return SliceExample(example, entry.Frames, startSeconds, endSeconds);
            }
        }

        return null;
    }

    private SparseFrames EncodeWithContext(Utterance example)
    {
        Waveform audio = example.Recording.Read();
        double exampleSeconds = example.ExtractSegment(audio).Duration;
        CheckLength(example, FrontEndSettings.FrameAt(exampleSeconds));

        Utterance context = example with
        {
            Recording = Recording.FromWaveform(audio, example.Recording.Name),
            Start = Math.Max(0, example.Start - ContextSeconds),
            End = Math.Min(audio.Duration, example.Start + exampleSeconds + ContextSeconds),
        };
        SparseFrames contextFrames = encoder.Encode([ExtractFeatures(context)], workers)[0];
        double startSeconds = example.Start - context.Start;
        return SliceExample(example, contextFrames, startSeconds, startSeconds + exampleSeconds);
    }

    private StaticFeatures ExtractFeatures(Utterance example)
    {
        List<Problem> failures = [];
        StaticFeatures[] features = encoder.ExtractExampleFeatures(example, workers, failures);
        if (features.Length != 1)
        {
            throw new InputException(failures[0]);
        }

        return features[0];
    }

    // Returns the range of frames that is left when long pauses are cut from both ends.
    private static (int StartFrame, int EndFrame) TrimPauses(StaticFeatures example)
    {
        int[] speechFrames = [.. Enumerable.Range(0, example.FrameCount).Where(frame => !example.PauseFrames[frame])];
        if (speechFrames.Length == 0)
        {
            return (0, example.FrameCount);
        }

        int speechStart = speechFrames[0];
        int speechEnd = speechFrames[^1] + 1;
        int startFrame = speechStart >= MinTrimmedPauseFrames ? speechStart : 0;
        int endFrame = example.FrameCount - speechEnd >= MinTrimmedPauseFrames ? speechEnd : example.FrameCount;
        return (startFrame, endFrame);
    }

    private static SparseFrames SliceExample(Utterance example, SparseFrames frames, double startSeconds, double endSeconds)
    {
        int startFrame = FrontEndSettings.FrameAt(startSeconds);
        int endFrame = Math.Min(frames.FrameCount, FrontEndSettings.FrameAt(endSeconds));
        CheckLength(example, endFrame - startFrame);
        return frames.Slice(startFrame, endFrame);
    }

    private static void CheckLength(Utterance example, int frameCount)
    {
        if (frameCount is < MinExampleFrames or > MaxExampleFrames)
        {
            string cause = Invariant($"the example lasts {FrontEndSettings.SecondsAt(frameCount):0.00} s");
            throw new InputException(example.Source, cause, "give 0.05 to 10 s that hold only the word or phrase");
        }
    }

    private static bool IsSameFile(Recording first, Recording second) =>
        first == second || (File.Exists(second.Name) && Path.GetFullPath(first.Name) == Path.GetFullPath(second.Name));
}
