using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Cli.Options;

/// <summary>The flag <c>--recording-times</c>, which joins the results of segments by <see cref="RecordingTimes"/>.</summary>
internal sealed class RecordingTimesOption
{
    public Option<bool> Flag { get; } = OptionFactory.Flag(
        "--recording-times",
        "Write the segments of a recording as one result, with the recording's id, channel and times, as sclite needs.");

    /// <summary>Refuses, before the work is done, a corpus whose recordings could not be named after it.</summary>
    public void Check(ParseResult parsed, Corpus corpus) => Apply(parsed, [], corpus);

    /// <summary>Returns an annotation for each recording and channel if the flag was given, and else the annotations.</summary>
    public IReadOnlyList<Annotation> Apply(ParseResult parsed, IReadOnlyList<Annotation> annotations, Corpus corpus) =>
        parsed.GetValue(Flag) ? new RecordingTimes(corpus).Join(annotations) : annotations;
}
