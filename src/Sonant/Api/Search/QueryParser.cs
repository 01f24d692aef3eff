using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant;

/// <summary>Reads spoken queries that are written as <c>[NAME=]FILE[:START-END]</c>, with the times in seconds.</summary>
internal static partial class QueryParser
{
    /// <summary>Reads the queries of a folder and the written ones. Examples that have the same name form one query.</summary>
    /// <param name="folder">A folder for <see cref="SpokenQuery.LoadFolder"/>, or null.</param>
    /// <param name="texts">The written queries.</param>
    /// <param name="channel">The channel of the written queries' recordings, from 0; null mixes all channels.</param>
    /// <exception cref="InputException">The folder or a recording is missing.</exception>
    public static SpokenQuery[] Collect(string? folder, IEnumerable<string> texts, int? channel)
    {
        List<SpokenQuery> queries = [];
        if (folder is not null)
        {
            queries.AddRange(SpokenQuery.LoadFolder(folder));
        }

        queries.AddRange(texts.Select(text => Parse(text, channel)));
        return
        [
            .. queries.GroupBy(query => query.Name)
                .Select(namesakes => new SpokenQuery(namesakes.Key, [.. namesakes.SelectMany(query => query.Examples)])),
        ];
    }

    // A file's own name may contain = or :, so the first reading under which the file exists is taken.
    private static SpokenQuery Parse(string text, int? channel)
    {
        SpokenQuery? query = TryLocate(name: null, text, channel);
        int equalsSign = text.IndexOf('=', StringComparison.Ordinal);
        if (query is null && equalsSign > 0)
        {
            query = TryLocate(text[..equalsSign], text[(equalsSign + 1)..], channel);
        }

        return query ?? throw new InputException(
            text, "there is no such recording", "write FILE, or FILE:START-END as in talk.wav:12.5-13.1");
    }

    // Reads FILE or FILE:START-END, and returns null if there is no such file.
    private static SpokenQuery? TryLocate(string? name, string location, int? channel)
    {
        if (File.Exists(location))
        {
            var wholeFile = new Utterance("", location, Recording.FromFile(location, channel));
            return new SpokenQuery(name ?? Path.GetFileNameWithoutExtension(location), [wholeFile]);
        }

        Match match = FileWithTimes().Match(location);
        string file = match.Groups["file"].Value;
        if (!match.Success || !File.Exists(file))
        {
            return null;
        }

        string times = location[(file.Length + 1)..];
        var segment = new Utterance(times, file, Recording.FromFile(file, channel))
        {
            Start = double.Parse(match.Groups["start"].Value, CultureInfo.InvariantCulture),
            End = double.Parse(match.Groups["end"].Value, CultureInfo.InvariantCulture),
        };
        return new SpokenQuery(name ?? $"{Path.GetFileNameWithoutExtension(file)}:{times}", [segment]);
    }

    [GeneratedRegex(@"^(?<file>.+):(?<start>[0-9]{1,9}(?:\.[0-9]*)?)-(?<end>[0-9]{1,9}(?:\.[0-9]*)?)$")]
    private static partial Regex FileWithTimes();
}
