namespace Sonant.Annotations;

/// <summary>Makes the result that all readers of cues have in common.</summary>
internal static class CueAnnotation
{
    /// <summary>
    /// One annotation, named after the file, with the cues that are not blank and a tier for each speaker. On its tier, a cue
    /// without times has no length, and lies at the end of the cue before it.
    /// </summary>
    public static IReadOnlyList<Annotation> Create(AnnotationSource source, IEnumerable<Cue> cues)
    {
        Cue[] spoken = [.. cues.Select(cue => cue with { Text = cue.Text.Trim() }).Where(cue => cue.Text.Length > 0)];
        OrderedDictionary<string, List<Interval>> intervalsBySpeaker = [];
        double previousEnd = 0;
        foreach (Cue cue in spoken)
        {
            double start = cue.Start ?? previousEnd;
            previousEnd = Math.Max(start, cue.End ?? start);
            string speaker = cue.Speaker ?? AnnotationFields.UnnamedTier;
            intervalsBySpeaker.TryAdd(speaker, []);
            intervalsBySpeaker[speaker].Add(new Interval(start, previousEnd, cue.Text));
        }

        Tier[] tiers =
        [
            .. intervalsBySpeaker
                .Select(speaker => new Tier(speaker.Key, [.. speaker.Value.OrderBy(interval => interval.Start)]))
                .DefaultIfEmpty(new Tier(AnnotationFields.UnnamedTier, [])),
        ];
        string id = Path.GetFileNameWithoutExtension(source.Name);
        return [new Annotation(id, AnnotationFields.EndTimeOf(tiers), tiers) { Cues = spoken }];
    }
}
