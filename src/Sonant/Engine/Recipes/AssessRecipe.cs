using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Recipes;

/// <summary>
/// The recipe assess (docs/assessment.md), up to the evidence. The speakers are dealt into folds, and each fold is examined by
/// judges that were trained on the others, as a new learner will be.
/// </summary>
internal sealed class AssessRecipe(AssessmentSetup setting, int seed, List<Problem> problems, Workers workers)
{
    private const int SegmentsOfPhone = 700, FramesOfPart = 250;

    private readonly HmmSet hmms = setting.Model.Hmms;

    /// <summary>The judges of all the speakers, and each usable recording's evidence.</summary>
    public (LearnerModels Judges, RatedReadingFeatures[] Readings) Run(Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        RatedUtterance[] lessons = RatedUtterance.FromCorpus(corpus, new PromptTable(ratings, hmms.Phones, problems), seed, problems);
        int folds = lessons.Max(lesson => lesson.Fold) + 1;

        // A first hearing by native Gaussians finds the phones for a second by the learners', who may skip words.
        lessons = Heard(lessons, _ => null, maySkip: false);
        LearnerModels[] judges = [.. Gaussians(lessons, folds).Select(gaussians => new LearnerModels(gaussians, null, null))];
        lessons = Heard(lessons, fold => judges[fold], maySkip: true);
        judges =
        [
            .. Gaussians(lessons, folds)
                .Select((gaussians, fold) => Train(gaussians, [.. lessons.Where(each => each.Fold != fold)])),
        ];

        workers.Progress.BeginStage("Gathering evidence", lessons.Length);
        return (judges[^1], [.. lessons.GroupBy(each => each.Fold).SelectMany(fold => Examined([.. fold], judges[fold.Key]))]);
    }

    // The lessons that have sound in them.
    private RatedUtterance[] Heard(RatedUtterance[] lessons, Func<int, LearnerModels?> judgesOf, bool maySkip)
    {
        workers.Progress.BeginStage("Aligning", lessons.Length);
        return RatedUtterance.RequireEnough(
            lessons.GroupBy(each => each.Fold).SelectMany(fold => Heard([.. fold], judgesOf(fold.Key), maySkip)));
    }

    private IEnumerable<RatedUtterance> Heard(RatedUtterance[] fold, LearnerModels? judges, bool maySkip)
    {
        var heard = new RatedUtterance?[fold.Length];
        void Hear(int i, Waveform audio, PhoneFeatureExtractor examiner) => heard[i] = fold[i] with
        {
            Reading = examiner.Align(fold[i].Utterance, audio, fold[i].Text with { AllowsSkips = maySkip })
                ?? throw new InputException(fold[i].Utterance.Source, "the recording is silent", "leave it out"),
        };
        (var examiners, int rate) =
            (new BufferPool<PhoneFeatureExtractor>(() => new PhoneFeatureExtractor(setting, judges)), setting.Model.FrontEnd.Settings.SampleRate);
        CorpusAudio.ForEachWaveform([.. fold.Select(each => each.Utterance)], rate, workers, examiners, problems, Hear);
        return heard.OfType<RatedUtterance>();
    }

    private RatedReadingFeatures[] Examined(RatedUtterance[] fold, LearnerModels judges)
    {
        var readings = new RatedReadingFeatures[fold.Length];
        workers.ForEach(fold.Length, () => new PhoneFeatureExtractor(setting, judges), (i, examiner) =>
        {
            (RatedUtterance lesson, AlignedReading hearing) = (fold[i], fold[i].Reading!);
            readings[i] = new RatedReadingFeatures(hearing.Statics, lesson.Words, examiner.Extract(hearing, lesson.Text), lesson.Fold);
            workers.Progress.Advance(1);
        });
        return readings;
    }

    // Those without each fold, and last those of all.
    private GaussianMixtures[] Gaussians(RatedUtterance[] lessons, int folds)
    {
        var statistics = new GaussianStatistics[folds];
        workers.ForEach(folds, fold =>
        {
            var posteriors = new ComponentPosteriors(setting.NativeGaussians);
            statistics[fold] = new GaussianStatistics(setting.NativeGaussians);
            foreach (RatedUtterance lesson in lessons.Where(each => each.Fold == fold))
            {
                (Alignment path, Occupancy[] all) = (lesson.Reading!.Alignment, lesson.Reading.Alignment.Occupancies(hmms.Tree));
                IEnumerable<AlignedPhone> used =
                    lesson.CorrectPhoneIndices.Select(index => path.Phones[index]).Concat(path.Phones.Where(phone => phone.Word < 0));
                posteriors.Accumulate(
                    lesson.Reading.Features.View, [.. used.SelectMany(phone => all[phone.Start..phone.End])], statistics[fold]);
            }
        });
        GaussianMixtures Without(int fold)
        {
            var sum = new GaussianStatistics(setting.NativeGaussians);
            Array.ForEach([.. statistics.Where((_, other) => other != fold)], sum.Merge);
            return MapAdaptation.Apply(sum);
        }

        return [.. Enumerable.Range(0, folds + 1).Select(Without)];
    }

    private LearnerModels Train(GaussianMixtures gaussians, RatedUtterance[] lessons)
    {
        (AlignedReading Hearing, int Index)[] phones =
            [.. lessons.SelectMany(lesson => lesson.CorrectPhoneIndices.Select(index => (lesson.Reading!, index)))];
        ILookup<int, (AlignedReading Hearing, int Frame)> frames = phones
            .SelectMany(phone => LearnerModels.FrameLabelsOf(phone.Hearing.Alignment, phone.Index), (phone, each) =>
                (each.Kind, Example: (phone.Hearing, each.Frame)))
            .ToLookup(each => each.Kind, each => each.Example);
        return new LearnerModels(
            gaussians,
            PhoneSvmClassifier.Train(
                phones.ToLookup(phone => phone.Hearing.Alignment.Phones[phone.Index].Phone),
                phone => LearnerModels.SegmentVector(phone.Hearing, phone.Index),
                SegmentsOfPhone,
                seed,
                workers),
            PhoneSvmClassifier.Train(frames, each => [.. each.Hearing.Features[each.Frame]], FramesOfPart, seed, workers));
    }
}
