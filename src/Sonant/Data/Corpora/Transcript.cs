using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>
/// The text of an utterance, or the reason that there is none. The default value, with neither, means that no transcript was
/// looked for.
/// </summary>
internal readonly record struct Transcript(string? Text, Problem? Problem)
{
    /// <summary>The file that the transcript is from, if one was found.</summary>
    public string? FilePath { get; init; }

    /// <summary>The text divided by speaker and time, if its format does that. Null for plain text.</summary>
    public IReadOnlyList<TranscriptPassage>? Passages { get; init; }

    /// <summary>Each speaker's turns, if the format's times are exact. Otherwise null.</summary>
    public IReadOnlyList<SpeakerTurns>? ExactTurns { get; init; }

    public static Transcript FromText(string text) => new(text, null);

    public static Transcript FromPassages(IReadOnlyList<TranscriptPassage> passages) =>
        FromText(string.Join('\n', passages.Select(passage => passage.Text))) with { Passages = passages };

    public static Transcript Missing(Problem problem) => new(null, problem);

    /// <summary>A copy of the utterance with this text, or with the reason that there is none.</summary>
    public Utterance AttachTo(Utterance utterance)
    {
        utterance = utterance with { Text = Text, TranscriptProblem = Problem, TranscriptFile = FilePath };
        return Passages is null ? utterance : utterance with { Passages = Passages };
    }
}

/// <summary>The turns of one speaker in a recording, in order of time.</summary>
internal sealed record SpeakerTurns(string Speaker, List<TranscribedTurn> Turns);
