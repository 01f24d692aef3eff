using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant;

/// <summary>Makes templates of a query's examples. Those that are of no use become problems.</summary>
internal sealed class QueryTemplateBuilder(
    SearchFrameEncoder coder, (Utterance Utterance, IndexedUtterance Entry)[] indexed, List<Problem> problems, Workers workers)
{
    private const int MostExamples = 100, FewestFrames = 5, MostFrames = 1000;

    // A pause at an end of a recorded example is cut off, if it is too long to be a weak sound of the word.
    private const int ShortestPause = 15;

    // A stretch of a recording is normalised and adapted with this much of what is around it.
    private const double ContextSeconds = 20;

    public QueryTemplate[] Of(SpokenQuery query)
    {
        if (query.Examples.Count is 0 or > MostExamples)
        {
            string cause = Invariant($"it has {query.Examples.Count} examples");
            problems.Add(
                new Problem(SpeechIndex.SourceOf(query.Name), cause, Invariant($"give it 1 to {MostExamples} recordings")));
            return [];
        }

        return [.. query.Examples.Select(Template).OfType<QueryTemplate>()];
    }

    private static bool IsSameFile(Recording one, Recording other) =>
        one == other || (File.Exists(other.Name) && Path.GetFullPath(one.Name) == Path.GetFullPath(other.Name));

    private static (int Start, int End) WithoutPauses(StaticFeatures example)
    {
        int[] spoken = [.. Enumerable.Range(0, example.FrameCount).Where(frame => !example.PauseFrames[frame])];
        (int before, int after) = spoken is [] ? (0, 0) : (spoken[0], example.FrameCount - 1 - spoken[^1]);
        static int Cut(int pause) => pause >= ShortestPause ? pause : 0;
        return (Cut(before), example.FrameCount - Cut(after));
    }

    private QueryTemplate? Template(Utterance example)
    {
        try
        {
            SparseFrames codes = example is { Start: 0, End: null } ? Whole(example) : Indexed(example) ?? InContext(example);
            return new QueryTemplate(codes.ToDenseTransposed(coder.Columns), codes.FrameCount);
        }
        catch (InputException error)
        {
            problems.Add(error.Problem);
            return null;
        }
    }

    private SparseFrames Whole(Utterance example)
    {
        StaticFeatures features = Read(example);
        (int start, int end) = WithoutPauses(features);
        CheckLength(example, end - start);
        return coder.Encode([features], workers)[0].Slice(start, end);
    }

    private SparseFrames? Indexed(Utterance example)
    {
        foreach ((Utterance utterance, IndexedUtterance entry) in indexed)
        {
            (double start, double end) = (example.Start - utterance.Start, (example.End ?? double.MaxValue) - utterance.Start);
            if (start >= 0 && end > start && end <= entry.DurationSeconds && IsSameFile(utterance.Recording, example.Recording))
            {
                return Cut(example, entry.Frames, start, end);
            }
        }

        return null;
    }

    private SparseFrames InContext(Utterance example)
    {
        Waveform audio = example.Recording.Read();
        double from = Math.Max(0, example.Start - ContextSeconds), length = example.ExtractSegment(audio).Duration;
        CheckLength(example, FrontEndSettings.FrameAt(length));
        Utterance around = example with
        {
            Recording = Recording.FromWaveform(audio, example.Recording.Name),
            Start = from,
            End = Math.Min(audio.Duration, example.Start + length + ContextSeconds),
        };
        return Cut(example, coder.Encode([Read(around)], workers)[0], example.Start - from, example.Start - from + length);
    }

    private static SparseFrames Cut(Utterance example, SparseFrames codes, double start, double end)
    {
        (int first, int last) = (FrontEndSettings.FrameAt(start), Math.Min(codes.FrameCount, FrontEndSettings.FrameAt(end)));
        CheckLength(example, last - first);
        return codes.Slice(first, last);
    }

    private static void CheckLength(Utterance example, int frames)
    {
        if (frames is < FewestFrames or > MostFrames)
        {
            string cause = Invariant($"the example lasts {FrontEndSettings.SecondsAt(frames):0.00} s");
            throw new InputException(example.Source, cause, "give 0.05 to 10 s that hold only the word or phrase");
        }
    }

    private StaticFeatures Read(Utterance example)
    {
        List<Problem> failures = [];
        return coder.ReadExample(example, workers, failures) is [var features] ? features : throw new InputException(failures[0]);
    }
}
