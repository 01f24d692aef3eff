using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Names the speakers as the options ask, and notices a corpus whose layout names none.</summary>
internal static class SpeakerNaming
{
    // This many short recordings are unlikely to have as many speakers. A recording is short if it has too little speech for a
    // speaker's transform to be estimated well.
    private const int MinRecordingsForNote = 20;
    private const double MaxShortSeconds = 30;

    // A name that the options give means one person in all the inputs.
    private const string WholeCorpusScope = "";

    public static ImportedUtterance Apply(ImportedUtterance entry, CorpusOptions options) =>
        (options.Speaker ?? PrefixOf(entry.Utterance.Id, options)) is { } speaker
            ? entry with { Utterance = entry.Utterance with { Speaker = speaker }, SpeakerScope = WholeCorpusScope }
            : entry;

    /// <summary>A sentence for <see cref="Corpus.Notes"/> if many short recordings are each their own speaker, or null.</summary>
    public static string? DescribeUnknownSpeakers(List<ImportedUtterance> entries)
    {
        Utterance[] unknown = [.. entries.Where(entry => entry.SpeakerScope is null).Select(entry => entry.Utterance)];
        if (unknown.Where(IsShort).Take(MinRecordingsForNote).Count() < MinRecordingsForNote)
        {
            return null;
        }

        return $"Each of {MessageText.Count(unknown.Length, "recording")} counts as a speaker of its own, which leaves little "
            + "speech to adapt to. Give each speaker a folder, or use --speaker NAME or --speaker-prefix.";
    }

    private static bool IsShort(Utterance utterance) =>
        (utterance.End ?? utterance.Recording.EstimateSeconds()) - utterance.Start < MaxShortSeconds;

    private static string? PrefixOf(string id, CorpusOptions options)
    {
        if (options.SpeakerPrefixLength is { } length)
        {
            return string.Concat(id.EnumerateRunes().Take(length));
        }

        if (options.SpeakerSeparator is { } separator)
        {
            int end = id.IndexOf(separator, StringComparison.Ordinal);
            return end > 0 ? id[..end] : id;
        }

        return null;
    }
}
