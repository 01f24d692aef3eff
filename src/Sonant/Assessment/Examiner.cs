using System.Numerics.Tensors;
using Sonant.Acoustics;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>A model, and the search with which it recognises phones.</summary>
internal sealed record ExamSetting(AcousticModel Model, SearchVocabulary Phones, SearchSettings Weights, SearchLimits Limits)
{
    /// <summary>Those that need no speaker's transform.</summary>
    public GaussianMixtures Native => (GaussianMixtures?)Model.Unadapted ?? Model.Gaussians;
}

/// <summary>Gathers the <see cref="Evidence"/> of readings. Not thread-safe.</summary>
internal sealed class Examiner
{
    private const float LeastPosterior = 1e-5f;

    // Of one frame, so that a single phone that is very wrong does not condemn the whole reading.
    private const float MostShortfall = 30;

    private readonly ExamSetting setting;
    private readonly HmmSet hmms;
    private readonly VoiceFitting voices;
    private readonly Trellis trellis;
    private readonly FrameScores scores;
    private readonly BeamSearch search;
    private readonly PhoneFit fit;
    private readonly PhoneFit? nativeFit;
    private readonly SvmJudge.Session? segments, frames;

    public Examiner(ExamSetting setting, Judges? judges)
    {
        (this.setting, hmms) = (setting, setting.Model.Hmms);
        voices = new VoiceFitting(setting.Model.FrontEnd, hmms);
        GaussianMixtures gaussians = judges?.Gaussians ?? setting.Native;
        (trellis, scores, fit) = (new Trellis(gaussians), new FrameScores(gaussians), new PhoneFit(hmms, gaussians));
        search = new BeamSearch(new HmmTable(hmms, true), setting.Phones, setting.Weights);
        nativeFit = judges is null ? null : new PhoneFit(hmms, setting.Native);
        (segments, frames) = (judges?.Segments?.Open(), judges?.Frames?.Open());
    }

    /// <inheritdoc cref="VoiceFitting.Hear"/>
    public Hearing? Hear(Utterance utterance, Waveform audio, PhoneTranscript text) =>
        voices.Hear(utterance, audio, text, trellis);

    /// <param name="hearing">The reading.</param>
    /// <param name="text">Its words.</param>
    /// <param name="distractors">Gives a word's known mispronunciations.</param>
    public Evidence Examine(Hearing hearing, PhoneTranscript text, Func<string, PhoneString[]>? distractors = null)
    {
        search.Begin(scores, setting.Limits);
        search.Advance(hearing.Features.View);
        TimedPhone[] heard = [.. search.BestPath().Words.SelectMany(word => word.Phones)];
        float[] forced = fit.Along(hearing.Features, hearing.Alignment.Visits(hmms.Tree));
        float[] lead = fit.Along(hearing.Features, heard.SelectMany(phone => phone.Visits));
        int end = heard.Length > 0 ? heard[^1].End : 0;
        TensorPrimitives.Subtract(forced.AsSpan(0, end), lead.AsSpan(0, end), lead);

        var graph = new CompetitorGraph(hearing.Features.Rows, hmms.Phones.Count);
        graph.Add(search.Lattice(hearing.Statics.Utterance.Source));
        Insert(graph, hearing.Alignment, forced, 0);
        Dictionary<int, int[]> mistakes = InsertOtherWays(graph, hearing, text, distractors);
        Matrix posteriors = graph.Posteriors();

        AlignedPhone[] aligned = hearing.Alignment.Phones;
        int[] places = [.. Enumerable.Range(0, aligned.Length).Where(index => aligned[index].Phone >= PhoneSet.FirstSpoken)];
        PhoneEvidence[] phones = [.. places.Select(index => ByGaussians(hearing, index, posteriors, lead))];
        AddMachines(hearing, places, phones, posteriors);
        int spoken = heard.Where(phone => phone.Phone != PhoneSet.Silence).Sum(phone => phone.End - phone.Start);
        float shortfall = aligned.Where(phone => phone.Phone != PhoneSet.Filler)
            .Sum(phone => lead[phone.Start..phone.End].Sum(each => Math.Min(-each, MostShortfall)));
        return new Evidence(phones, mistakes, spoken, shortfall / Math.Max(1, spoken), Hesitation(phones));
    }

    private static float Hesitation(PhoneEvidence[] phones) =>
        phones.Zip(phones.Skip(1), (one, next) => MathF.Log(1 + next.Place.Start - one.Place.End)).Sum()
        / Math.Max(1, phones.Length);

    private static void Insert(CompetitorGraph graph, Alignment path, float[] scores, int origin)
    {
        foreach (AlignedPhone phone in path.Phones)
        {
            graph.Add(origin + phone.Start, origin + phone.End, phone.Phone, scores[phone.Start..phone.End].Sum());
        }
    }

    private static (float Margin, int Rival) Lead(float[] rivals, AlignedPhone phone)
    {
        int rival = Enumerable.Range(0, rivals.Length).Where(other => other != phone.Phone && other != PhoneSet.Filler)
            .MaxBy(other => rivals[other]);
        return ((rivals[phone.Phone] - rivals[rival]) / (phone.End - phone.Start), rival);
    }

    // Each word's pronunciations and distractors, aligned alone within its frames. Returns the distractors that beat them.
    private Dictionary<int, int[]> InsertOtherWays(
        CompetitorGraph graph, Hearing hearing, PhoneTranscript text, Func<string, PhoneString[]>? distractors)
    {
        Dictionary<int, int[]> mistakes = [];
        foreach (IGrouping<int, AlignedPhone> found in hearing.Alignment.Phones.Where(phone => phone.Word >= 0)
            .GroupBy(phone => phone.Word))
        {
            (SpokenWord word, int start, int end) = (text.Words[found.Key], found.First().Start, found.Last().End);
            PhoneString[] ways = [.. word.Variants, .. distractors?.Invoke(word.Text) ?? []];
            var features =
                new Matrix(end - start, hearing.Features.Columns, hearing.Features.RowRange(start, end - start).ToArray());
            double Score(PhoneString way)
            {
                var alone = new PhoneTranscript([word with { Variants = [way] }]) { FixedEnds = [features.Rows] };
                if (trellis.Align(new StateGraph(alone, hmms), features.View, float.MaxValue) is not { } path)
                {
                    return double.NegativeInfinity;
                }

                float[] along = fit.Along(features, path.Visits(hmms.Tree));
                Insert(graph, path, along, start);
                return along.Sum();
            }

            if (ways.Length > 1
                && Enumerable.Range(0, ways.Length).MaxBy(i => Score(ways[i])) is var best && best >= word.Variants.Length)
            {
                mistakes[found.Key] = ways[best].Phones;
            }
        }

        return mistakes;
    }

    private PhoneEvidence ByGaussians(Hearing hearing, int index, Matrix posteriors, float[] lead)
    {
        (AlignedPhone phone, float[] rivals, var clues) =
            (hearing.Alignment.Phones[index], fit.Rivals(hearing, index), new float[Evidence.ClueCount]);
        (float own, int length) = (rivals[phone.Phone], phone.End - phone.Start);
        float[] others = [.. rivals.Where((_, other) => other != PhoneSet.Filler)];
        float[] native = nativeFit?.Rivals(hearing, index) ?? rivals;
        clues[(int)Clue.Gop] = (own - others.Aggregate(LogDomain.Add)) / length;
        clues[(int)Clue.Graph] = Enumerable.Range(phone.Start, length).Average(frame => posteriors[frame, phone.Phone]);
        (clues[(int)Clue.Margin], int rival) = Lead(rivals, phone);
        clues[(int)Clue.Rank] = MathF.Log(others.Count(score => score >= own));
        clues[(int)Clue.Freedom] = lead[phone.Start..phone.End].Average();
        clues[(int)Clue.Likelihood] = own / length;
        clues[(int)Clue.NativeMargin] = Lead(native, phone).Margin;
        clues[(int)Clue.Nativeness] = (native[phone.Phone] - own) / length;
        clues[(int)Clue.Duration] = MathF.Log(length);
        return new PhoneEvidence(phone, clues, rival);
    }

    // A phone that the machines do not know keeps clues of 0.
    private void AddMachines(Hearing hearing, int[] places, PhoneEvidence[] phones, Matrix posteriors)
    {
        static float Log(float? posterior) => MathF.Log(Math.Max(posterior ?? 1, LeastPosterior));
        (Matrix features, int row) = (hearing.Features, 0);
        (int Frame, int Kind)[][] kinds = [.. places.Select(index => Judges.KindsOf(hearing.Alignment, index).ToArray())];
        segments?.Load(
            Matrix.OfRows(places.Select(index => Judges.SegmentVector(hearing, index)), Judges.SegmentLength(features.Columns)));
        frames?.Load(
            Matrix.OfRows(kinds.SelectMany(each => each).Select(each => features[each.Frame].ToArray()), features.Columns));
        foreach ((int index, PhoneEvidence phone) in phones.Index())
        {
            phone.Clues[(int)Clue.Segment] = Log(segments?.Posterior(index, phone.Place.Phone));
            foreach ((int frame, int kind) in frames is null ? [] : kinds[index])
            {
                // The other parts of the same phone are no rivals.
                bool IsRival(int other) => other / Judges.Parts != phone.Place.Phone;
                float? amongSome =
                    frames!.Posterior(row, kind, other => IsRival(other) && posteriors[frame, other / Judges.Parts] > 0);
                phone.Clues[(int)Clue.Frames] += (amongSome ?? 0) / kinds[index].Length;
                phone.Clues[(int)Clue.AllFrames] += Log(frames.Posterior(row++, kind, IsRival)) / kinds[index].Length;
            }
        }
    }
}
